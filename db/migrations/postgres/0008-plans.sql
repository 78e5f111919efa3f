CREATE TABLE "schedules" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"cron" text NOT NULL,
	"time_zone" text NOT NULL,
	"next_run_at" timestamp (3) with time zone,
	"task_id" text,
	"failures" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"name" text NOT NULL,
	"task" text NOT NULL
);

ALTER TABLE "conversations" ADD COLUMN "unread" boolean DEFAULT false NOT NULL;
ALTER TABLE "runs" ADD COLUMN "step" text;
ALTER TABLE "documents" ADD COLUMN "tool_name" text;
ALTER TABLE "tasks" ADD COLUMN "plan_id" text;
ALTER TABLE "tasks" ADD COLUMN "schedule_id" text;
ALTER TABLE "tasks" ADD COLUMN "parent_id" text;
ALTER TABLE "tasks" ADD COLUMN "root_id" text;
ALTER TABLE "tasks" ADD COLUMN "call_run_id" text;
ALTER TABLE "tasks" ADD COLUMN "call_step" text;
ALTER TABLE "tasks" ADD COLUMN "call_id" text;
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "schedules_by_turn" ON "schedules" USING btree ("next_run_at");
CREATE INDEX "schedules_by_user" ON "schedules" USING btree ("user_id");
CREATE INDEX "documents_by_tool" ON "documents" USING btree ("user_id","workspace_id","tool_name");
CREATE INDEX "tasks_called" ON "tasks" USING btree ("completed_at","call_run_id");
CREATE INDEX "tasks_by_root" ON "tasks" USING btree ("root_id");
CREATE INDEX "tasks_by_call" ON "tasks" USING btree ("call_run_id");
CREATE INDEX "tasks_by_schedule" ON "tasks" USING btree ("schedule_id","submitted_at");
