"""Taking the picture elsewhere: copying, saving, recording and sending."""
