CREATE TABLE "record_chunks" (
	"scope" text NOT NULL,
	"hash" text NOT NULL,
	"run_id" text NOT NULL,
	"value" text NOT NULL,
	CONSTRAINT "record_chunks_scope_hash_pk" PRIMARY KEY("scope","hash")
);

CREATE TABLE "documents" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"kind" text NOT NULL,
	"name_key" text NOT NULL,
	"version" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"updated_at" timestamp (3) with time zone NOT NULL,
	"body" text NOT NULL
);

CREATE TABLE "document_versions" (
	"document_id" text NOT NULL,
	"version" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"body" text NOT NULL,
	CONSTRAINT "document_versions_document_id_version_pk" PRIMARY KEY("document_id","version")
);

CREATE TABLE "seeds" (
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"key" text NOT NULL,
	CONSTRAINT "seeds_user_id_workspace_id_key_pk" PRIMARY KEY("user_id","workspace_id","key")
);

CREATE TABLE "preferences" (
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"value" text NOT NULL,
	CONSTRAINT "preferences_user_id_workspace_id_pk" PRIMARY KEY("user_id","workspace_id")
);

CREATE TABLE "facts" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"text" text NOT NULL
);

ALTER TABLE "conversations" ADD COLUMN "settings" text;
ALTER TABLE "conversations" ADD COLUMN "summary_job_id" text;
ALTER TABLE "messages" ADD COLUMN "summary" text;
ALTER TABLE "runs" ADD COLUMN "requests" text;
ALTER TABLE "record_chunks" ADD CONSTRAINT "record_chunks_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "documents" ADD CONSTRAINT "documents_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "documents" ADD CONSTRAINT "documents_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "document_versions" ADD CONSTRAINT "document_versions_document_id_documents_id_fk" FOREIGN KEY ("document_id") REFERENCES "public"."documents"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "seeds" ADD CONSTRAINT "seeds_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "seeds" ADD CONSTRAINT "seeds_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "preferences" ADD CONSTRAINT "preferences_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "preferences" ADD CONSTRAINT "preferences_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "facts" ADD CONSTRAINT "facts_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "facts" ADD CONSTRAINT "facts_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "record_chunks_by_run" ON "record_chunks" USING btree ("run_id");
CREATE UNIQUE INDEX "documents_by_name" ON "documents" USING btree ("user_id","workspace_id","kind","name_key");
CREATE INDEX "facts_by_user" ON "facts" USING btree ("user_id");
CREATE INDEX "messages_with_summary" ON "messages" USING btree ("conversation_id","depth") WHERE summary is not null;
