"""What the Learn page shows: small cases, and the steps that the real methods take on them."""
