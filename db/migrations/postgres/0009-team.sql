CREATE TABLE "invitations" (
	"id" text PRIMARY KEY NOT NULL,
	"token_hash" text NOT NULL,
	"workspace_id" text NOT NULL,
	"user_id" text,
	"email" text,
	"role" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "invitations_tokenHash_unique" UNIQUE("token_hash")
);

CREATE TABLE "usage_records" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text,
	"workspace_id" text NOT NULL,
	"key_id" text,
	"end_user" text,
	"day" text NOT NULL,
	"model" text NOT NULL,
	"purpose" text NOT NULL,
	"input_tokens" integer NOT NULL,
	"output_tokens" integer NOT NULL,
	"estimated" boolean NOT NULL,
	"cost" bigint,
	"first_token_ms" integer,
	"failed" boolean NOT NULL
);

CREATE TABLE "audit_events" (
	"id" text PRIMARY KEY NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"user_id" text,
	"workspace_id" text,
	"key_id" text,
	"action" text NOT NULL,
	"target" text,
	"detail" text
);

ALTER TABLE "users" ADD COLUMN "disabled" boolean DEFAULT false NOT NULL;
ALTER TABLE "users" ADD COLUMN "budget" text;
ALTER TABLE "users" ADD COLUMN "retention_days" integer;
ALTER TABLE "users" ADD COLUMN "address_unverified" boolean DEFAULT false NOT NULL;
ALTER TABLE "workspaces" ADD COLUMN "policy" text;
ALTER TABLE "workspaces" ADD COLUMN "budget" text;
ALTER TABLE "api_keys" ADD COLUMN "workspace_id" text;
ALTER TABLE "documents" ADD COLUMN "shared" boolean DEFAULT false NOT NULL;
ALTER TABLE "http_tools" ADD COLUMN "shared" boolean DEFAULT false NOT NULL;
ALTER TABLE "collections" ADD COLUMN "shared" boolean DEFAULT false NOT NULL;
ALTER TABLE "invitations" ADD CONSTRAINT "invitations_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "usage_by_user" ON "usage_records" USING btree ("user_id","day");
CREATE INDEX "usage_by_workspace" ON "usage_records" USING btree ("workspace_id","day");
CREATE INDEX "usage_by_day" ON "usage_records" USING btree ("day");
CREATE INDEX "audit_by_time" ON "audit_events" USING btree ("created_at");
CREATE INDEX "audit_by_user" ON "audit_events" USING btree ("user_id","created_at");
CREATE INDEX "documents_shared" ON "documents" USING btree ("workspace_id","shared","kind");
