CREATE TABLE "mcp_sign_ins" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"server" text NOT NULL,
	"address" text NOT NULL,
	"credentials" text,
	"connected_at" timestamp (3) with time zone,
	"expired" boolean DEFAULT false NOT NULL,
	"renewing_until" timestamp (3) with time zone,
	"state" text,
	"attempt" text,
	"problem" text,
	"offers" text,
	"listed_at" timestamp (3) with time zone
);

ALTER TABLE "mcp_sign_ins" ADD CONSTRAINT "mcp_sign_ins_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "mcp_sign_ins" ADD CONSTRAINT "mcp_sign_ins_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
CREATE UNIQUE INDEX "mcp_sign_ins_by_server" ON "mcp_sign_ins" USING btree ("user_id","workspace_id","server");
