CREATE VIRTUAL TABLE passage_tokens USING fts5(tokens, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii');

-- A migration that rebuilds passages must create this again.
CREATE TRIGGER passages_drop_tokens AFTER DELETE ON passages BEGIN
	DELETE FROM passage_tokens WHERE rowid = old.id;
END;
