package scenarios

// Version is the release of dessim. Results are repeatable within one.
const Version = "0.2.0"
