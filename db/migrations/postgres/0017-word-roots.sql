-- The keyword index gains roots and a term for each file. Collections are indexed again at the next start.
TRUNCATE passage_tokens;

UPDATE files SET indexed = 0;
