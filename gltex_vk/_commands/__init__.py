"""What GL calls do: validate, change state, and hand transfers to the back end."""
