"""What the complex order auction and the FLEX auction share."""
