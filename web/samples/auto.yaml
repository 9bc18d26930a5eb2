# No grammar is needed for a log: paste yours as the text.
# Each line is read by the first built-in format that fits it.
auto
