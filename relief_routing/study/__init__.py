"""Many scenarios: their file, their folders, and the workers that plan them."""
