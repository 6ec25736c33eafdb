"""What every part may use: the machine interface, monitoring, credentials and text decoding."""
