CREATE TABLE search_tokens (
	id bigint PRIMARY KEY REFERENCES search_entries ON DELETE CASCADE,
	user_id text NOT NULL,
	tokens integer[] NOT NULL
);

CREATE INDEX search_tokens_by_user ON search_tokens (user_id, id);
CREATE INDEX search_tokens_by_token ON search_tokens USING gin (tokens) WITH (gin_pending_list_limit = 512);
