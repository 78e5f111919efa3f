ALTER TABLE "usage_records" ADD COLUMN "cached_input_tokens" integer DEFAULT 0 NOT NULL;
ALTER TABLE "usage_records" ADD COLUMN "conversation_id" text;
CREATE INDEX "usage_by_conversation" ON "usage_records" USING btree ("conversation_id");
UPDATE "usage_records" SET "conversation_id" = "runs"."conversation_id" FROM "runs" WHERE "runs"."id" = split_part("usage_records"."id", ' ', 1) AND "runs"."conversation_id" IS NOT NULL;
