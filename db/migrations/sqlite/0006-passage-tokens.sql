CREATE VIRTUAL TABLE passage_tokens USING fts5(tokens, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii');

-- FTS5's own merges can hold up a commit for a quarter of a second, so db/passage-index.ts merges in small steps.
INSERT INTO passage_tokens (passage_tokens, rank) VALUES ('automerge', 0), ('crisismerge', 200);

-- A migration that rebuilds passages must create this again.
CREATE TRIGGER passages_drop_tokens AFTER DELETE ON passages BEGIN
	DELETE FROM passage_tokens WHERE rowid = old.id;
END;
