CREATE TABLE "http_tools" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"name" text NOT NULL,
	"headers" text NOT NULL,
	"body" text NOT NULL
);

CREATE TABLE "tool_permissions" (
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"name" text NOT NULL,
	"permission" text NOT NULL,
	CONSTRAINT "tool_permissions_user_id_workspace_id_name_pk" PRIMARY KEY("user_id","workspace_id","name")
);

CREATE TABLE "mcp_servers" (
	"name" text PRIMARY KEY NOT NULL,
	"transport" text NOT NULL,
	"credentials" text NOT NULL
);

CREATE TABLE "reminders" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"due_at" timestamp (3) with time zone NOT NULL,
	"fired_at" timestamp (3) with time zone,
	"text" text NOT NULL
);

ALTER TABLE "runs" ADD COLUMN "pause" text;
ALTER TABLE "runs" ADD COLUMN "folded_length" integer;
ALTER TABLE "http_tools" ADD CONSTRAINT "http_tools_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "http_tools" ADD CONSTRAINT "http_tools_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "tool_permissions" ADD CONSTRAINT "tool_permissions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "tool_permissions" ADD CONSTRAINT "tool_permissions_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "reminders" ADD CONSTRAINT "reminders_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "reminders" ADD CONSTRAINT "reminders_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
CREATE UNIQUE INDEX "http_tools_by_name" ON "http_tools" USING btree ("user_id","workspace_id","name");
CREATE INDEX "reminders_by_user" ON "reminders" USING btree ("user_id");
