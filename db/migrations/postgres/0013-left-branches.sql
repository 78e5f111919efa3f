ALTER TABLE "messages" ADD COLUMN "left_at" timestamp (3) with time zone;
