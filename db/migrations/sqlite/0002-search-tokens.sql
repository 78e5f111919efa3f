CREATE VIRTUAL TABLE search_tokens USING fts5(tokens, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii');

-- A migration that rebuilds search_entries must create this again.
CREATE TRIGGER search_entries_drop_tokens AFTER DELETE ON search_entries BEGIN
	DELETE FROM search_tokens WHERE rowid = old.id;
END;
