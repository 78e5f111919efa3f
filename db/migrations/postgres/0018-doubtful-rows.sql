ALTER TABLE "extractions" ADD COLUMN "doubtful" integer DEFAULT 0 NOT NULL;
ALTER TABLE "extraction_rows" ADD COLUMN "doubtful" boolean DEFAULT false NOT NULL;
