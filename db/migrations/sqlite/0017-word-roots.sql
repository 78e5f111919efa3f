-- The keyword index gains roots and a term for each file. Collections are indexed again at the next start.
INSERT INTO passage_tokens (passage_tokens) VALUES ('delete-all');

UPDATE files SET indexed = 0;
