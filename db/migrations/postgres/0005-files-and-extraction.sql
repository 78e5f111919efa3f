CREATE TABLE "files" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"number" bigint NOT NULL,
	"whole" boolean NOT NULL,
	"size" integer NOT NULL,
	"hash" text NOT NULL,
	"kind" text NOT NULL,
	"media_type" text NOT NULL,
	"tokens" integer NOT NULL,
	"passages" integer NOT NULL,
	"indexed" integer NOT NULL,
	"embedded" integer NOT NULL,
	"embedded_with" text,
	"dimensions" integer,
	"created_at" timestamp (3) with time zone NOT NULL,
	"name" text NOT NULL,
	"details" text NOT NULL
);

CREATE TABLE "file_chunks" (
	"file_id" text NOT NULL,
	"form" text NOT NULL,
	"position" integer NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "file_chunks_file_id_form_position_pk" PRIMARY KEY("file_id","form","position")
);

CREATE TABLE "passages" (
	"id" bigint PRIMARY KEY NOT NULL,
	"file_id" text NOT NULL,
	"body" text NOT NULL
);

CREATE TABLE "passage_vectors" (
	"id" bigint PRIMARY KEY NOT NULL,
	"model" text NOT NULL,
	"dimensions" integer NOT NULL,
	"hash" text NOT NULL,
	"vector" real[] NOT NULL
);

CREATE TABLE "message_vectors" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"model" text NOT NULL,
	"dimensions" integer NOT NULL,
	"vector" real[] NOT NULL
);

CREATE TABLE "conversation_files" (
	"conversation_id" text NOT NULL,
	"file_id" text NOT NULL,
	CONSTRAINT "conversation_files_conversation_id_file_id_pk" PRIMARY KEY("conversation_id","file_id")
);

CREATE TABLE "collections" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"job_id" text,
	"created_at" timestamp (3) with time zone NOT NULL,
	"name" text NOT NULL,
	"error" text
);

CREATE TABLE "collection_files" (
	"collection_id" text NOT NULL,
	"file_id" text NOT NULL,
	"replaced" boolean NOT NULL,
	CONSTRAINT "collection_files_collection_id_file_id_pk" PRIMARY KEY("collection_id","file_id")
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
ALTER TABLE "passages" ADD CONSTRAINT "passages_file_id_files_id_fk" FOREIGN KEY ("file_id") REFERENCES "public"."files"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "passage_vectors" ADD CONSTRAINT "passage_vectors_id_passages_id_fk" FOREIGN KEY ("id") REFERENCES "public"."passages"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "message_vectors" ADD CONSTRAINT "message_vectors_id_messages_id_fk" FOREIGN KEY ("id") REFERENCES "public"."messages"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "message_vectors" ADD CONSTRAINT "message_vectors_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "message_vectors" ADD CONSTRAINT "message_vectors_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "conversation_files" ADD CONSTRAINT "conversation_files_conversation_id_conversations_id_fk" FOREIGN KEY ("conversation_id") REFERENCES "public"."conversations"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "conversation_files" ADD CONSTRAINT "conversation_files_file_id_files_id_fk" FOREIGN KEY ("file_id") REFERENCES "public"."files"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "collections" ADD CONSTRAINT "collections_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "collections" ADD CONSTRAINT "collections_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "collection_files" ADD CONSTRAINT "collection_files_collection_id_collections_id_fk" FOREIGN KEY ("collection_id") REFERENCES "public"."collections"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "collection_files" ADD CONSTRAINT "collection_files_file_id_files_id_fk" FOREIGN KEY ("file_id") REFERENCES "public"."files"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extractions" ADD CONSTRAINT "extractions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extractions" ADD CONSTRAINT "extractions_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "extraction_rows" ADD CONSTRAINT "extraction_rows_extraction_id_extractions_id_fk" FOREIGN KEY ("extraction_id") REFERENCES "public"."extractions"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "files_by_recency" ON "files" USING btree ("user_id","created_at");
CREATE INDEX "files_by_hash" ON "files" USING btree ("hash");
CREATE UNIQUE INDEX "files_by_number" ON "files" USING btree ("number");
CREATE INDEX "passages_by_file" ON "passages" USING btree ("file_id");
CREATE INDEX "passage_vectors_by_hash" ON "passage_vectors" USING btree ("hash");
CREATE INDEX "message_vectors_by_user" ON "message_vectors" USING btree ("user_id","id");
CREATE INDEX "conversation_files_by_file" ON "conversation_files" USING btree ("file_id");
CREATE INDEX "collections_by_user" ON "collections" USING btree ("user_id");
CREATE INDEX "collection_files_by_file" ON "collection_files" USING btree ("file_id");
CREATE INDEX "extractions_by_recency" ON "extractions" USING btree ("user_id","created_at");
CREATE INDEX "runs_by_extraction" ON "runs" USING btree ("extraction_id");
