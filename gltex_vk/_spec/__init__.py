"""Facts about GL, one table for each. A row's `needs` names the feature that turns it on."""
