CREATE TABLE "blobs" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"whole" boolean NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);

CREATE TABLE "blob_chunks" (
	"blob_id" text NOT NULL,
	"position" integer NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "blob_chunks_blob_id_position_pk" PRIMARY KEY("blob_id","position")
);

CREATE TABLE "blob_links" (
	"blob_id" text NOT NULL,
	"conversation_id" text,
	"run_id" text,
	"task_id" text
);

CREATE TABLE "usage_totals" (
	"month" text NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"tokens" bigint NOT NULL,
	"cost" bigint NOT NULL,
	CONSTRAINT "usage_totals_month_user_id_workspace_id_pk" PRIMARY KEY("month","user_id","workspace_id")
);

ALTER TABLE "conversations" ADD COLUMN "busy_since" timestamp (3) with time zone;
ALTER TABLE "extractions" ADD COLUMN "busy_since" timestamp (3) with time zone;
ALTER TABLE "blobs" ADD CONSTRAINT "blobs_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blobs" ADD CONSTRAINT "blobs_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blob_chunks" ADD CONSTRAINT "blob_chunks_blob_id_blobs_id_fk" FOREIGN KEY ("blob_id") REFERENCES "public"."blobs"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blob_links" ADD CONSTRAINT "blob_links_blob_id_blobs_id_fk" FOREIGN KEY ("blob_id") REFERENCES "public"."blobs"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blob_links" ADD CONSTRAINT "blob_links_conversation_id_conversations_id_fk" FOREIGN KEY ("conversation_id") REFERENCES "public"."conversations"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blob_links" ADD CONSTRAINT "blob_links_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "blob_links" ADD CONSTRAINT "blob_links_task_id_tasks_id_fk" FOREIGN KEY ("task_id") REFERENCES "public"."tasks"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "blobs_by_user" ON "blobs" USING btree ("user_id");
CREATE INDEX "blob_links_by_blob" ON "blob_links" USING btree ("blob_id");
CREATE UNIQUE INDEX "blob_links_by_conversation" ON "blob_links" USING btree ("conversation_id","blob_id");
CREATE UNIQUE INDEX "blob_links_by_run" ON "blob_links" USING btree ("run_id","blob_id");
CREATE UNIQUE INDEX "blob_links_by_task" ON "blob_links" USING btree ("task_id","blob_id");
INSERT INTO "usage_totals" SELECT substr("day", 1, 7), coalesce("user_id", ''), "workspace_id", sum("input_tokens") + sum("output_tokens"), least(coalesce(sum("cost"), 0), 9007199254740991) FROM "usage_records" GROUP BY 1, 2, 3;
