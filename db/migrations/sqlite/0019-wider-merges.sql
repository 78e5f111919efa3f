-- Merging sixteen segments at once, not four, halves how often each entry of the search index is written again.
INSERT INTO search_tokens (search_tokens, rank) VALUES ('usermerge', 16);
