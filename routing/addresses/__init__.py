"""From addresses as people type them to positions. docs/addresses.md explains how."""
