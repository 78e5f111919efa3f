ALTER TABLE "tasks" ADD COLUMN "conversation_id" text;
CREATE INDEX "tasks_by_conversation" ON "tasks" USING btree ("conversation_id","status","id");
