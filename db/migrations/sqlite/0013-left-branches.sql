ALTER TABLE `messages` ADD `left_at` integer;

-- FTS5's own merges come in bursts that can hold the writer for seconds, so db/token-index.ts merges in small steps.
INSERT INTO search_tokens (search_tokens, rank) VALUES ('automerge', 0), ('crisismerge', 200);
