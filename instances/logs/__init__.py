"""Long logs of observed days, and the instances that they give."""
