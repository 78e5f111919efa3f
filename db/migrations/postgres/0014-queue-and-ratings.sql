CREATE TABLE "queued_messages" (
	"id" text PRIMARY KEY NOT NULL,
	"conversation_id" text NOT NULL,
	"state" text NOT NULL,
	"position" integer NOT NULL,
	"turn" text NOT NULL,
	"error" text,
	"created_at" timestamp (3) with time zone NOT NULL
);

ALTER TABLE "messages" ADD COLUMN "rating" text;
ALTER TABLE "messages" ADD COLUMN "edited" boolean DEFAULT false NOT NULL;
ALTER TABLE "usage_records" ADD COLUMN "rating" text;
ALTER TABLE "queued_messages" ADD CONSTRAINT "queued_messages_conversation_id_conversations_id_fk" FOREIGN KEY ("conversation_id") REFERENCES "public"."conversations"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "queued_by_conversation" ON "queued_messages" USING btree ("conversation_id","position");
