package config

// Quote spells a string as TOML does.
func Quote(s string) string { return quote(s) }

// QuoteKey spells a key as TOML does: bare if it can be.
func QuoteKey(key string) string { return quoteKey(key) }
