"""GL state. It holds handles to device storage, and never calls the device."""
