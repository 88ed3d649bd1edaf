"""Planning anew from a status date, with the past kept as it was."""
