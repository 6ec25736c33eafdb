# The full image has the C compiler that mypyc needs; the slim one gets only the result.
FROM python:3.11 AS build
WORKDIR /source
COPY pyproject.toml setup.py README.md ./
COPY infra/requirements.txt ./
COPY schemas schemas
COPY services services
RUN python -m venv /opt/curbside \
    && /opt/curbside/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home curbside \
    && install -d -o curbside -m 700 /var/lib/curbside
COPY --from=build /opt/curbside /opt/curbside
ENV PATH=/opt/curbside/bin:$PATH
USER curbside
WORKDIR /var/lib/curbside
ENTRYPOINT ["curbside"]
CMD ["--help"]
