CREATE TABLE passage_tokens (
	id bigint PRIMARY KEY REFERENCES passages ON DELETE CASCADE,
	tokens integer[] NOT NULL
);

CREATE INDEX passage_tokens_by_token ON passage_tokens USING gin (tokens) WITH (gin_pending_list_limit = 512);
