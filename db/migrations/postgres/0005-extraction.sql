CREATE TABLE "files" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"size" integer NOT NULL,
	"media_type" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"name" text NOT NULL
);

CREATE TABLE "file_chunks" (
	"file_id" text NOT NULL,
	"position" integer NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "file_chunks_file_id_position_pk" PRIMARY KEY("file_id","position")
);

CREATE TABLE "extractions" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"model" text NOT NULL,
	"job_id" text,
	"total" integer NOT NULL,
	"succeeded" integer NOT NULL,
	"failed" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"label" text NOT NULL,
	"tally" text NOT NULL,
	"error" text,
	"spec" text NOT NULL
);

CREATE TABLE "extraction_rows" (
	"extraction_id" text NOT NULL,
	"number" integer NOT NULL,
	"status" text NOT NULL,
	"run_id" text,
	"progress" integer,
	"input" text NOT NULL,
	"result" text,
	CONSTRAINT "extraction_rows_extraction_id_number_pk" PRIMARY KEY("extraction_id","number")
);

ALTER TABLE "runs" ADD COLUMN "extraction_id" text;
ALTER TABLE "files" ADD CONSTRAINT "files_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "files" ADD CONSTRAINT "files_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "file_chunks" ADD CONSTRAINT "file_chunks_file_id_files_id_fk" FOREIGN KEY ("file_id") REFERENCES "public"."files"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extractions" ADD CONSTRAINT "extractions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extractions" ADD CONSTRAINT "extractions_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extraction_rows" ADD CONSTRAINT "extraction_rows_extraction_id_extractions_id_fk" FOREIGN KEY ("extraction_id") REFERENCES "public"."extractions"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "files_by_recency" ON "files" USING btree ("user_id","created_at");
CREATE INDEX "extractions_by_recency" ON "extractions" USING btree ("user_id","created_at");
CREATE INDEX "runs_by_extraction" ON "runs" USING btree ("extraction_id");
