CREATE TABLE "call_counts" (
	"subject" text PRIMARY KEY NOT NULL,
	"minute" integer NOT NULL,
	"minute_ends_at" timestamp (3) with time zone NOT NULL,
	"day" integer NOT NULL,
	"day_ends_at" timestamp (3) with time zone NOT NULL
);

CREATE TABLE "idempotency_keys" (
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"key_hash" text NOT NULL,
	"work_id" text NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"lease_until" timestamp (3) with time zone,
	"fingerprint" text,
	"answer" text,
	CONSTRAINT "idempotency_keys_user_id_workspace_id_key_hash_pk" PRIMARY KEY("user_id","workspace_id","key_hash")
);

CREATE TABLE "tasks" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"type" text NOT NULL,
	"status" text NOT NULL,
	"job_id" text,
	"waiting_runs" integer,
	"progress" integer NOT NULL,
	"key_id" text,
	"request_id" text NOT NULL,
	"submitted_at" timestamp (3) with time zone NOT NULL,
	"started_at" timestamp (3) with time zone,
	"completed_at" timestamp (3) with time zone,
	"title" text NOT NULL,
	"failure" text,
	"input" text,
	"state" text,
	"result" text
);

CREATE TABLE "webhooks" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"workspace_id" text NOT NULL,
	"url" text NOT NULL,
	"events" text NOT NULL,
	"secret" text NOT NULL,
	"old_secret" text,
	"rotated_at" timestamp (3) with time zone,
	"failing" boolean NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL
);

CREATE TABLE "webhook_events" (
	"id" text PRIMARY KEY NOT NULL,
	"webhook_id" text NOT NULL,
	"type" text NOT NULL,
	"status" text NOT NULL,
	"attempts" integer NOT NULL,
	"next_attempt_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone NOT NULL,
	"body" text NOT NULL
);

CREATE TABLE "webhook_deliveries" (
	"id" text PRIMARY KEY NOT NULL,
	"webhook_id" text NOT NULL,
	"event_id" text NOT NULL,
	"attempt" integer NOT NULL,
	"status_code" integer,
	"duration_ms" integer NOT NULL,
	"created_at" timestamp (3) with time zone NOT NULL,
	"error" text
);

ALTER TABLE "api_keys" ADD COLUMN "scopes" text;
ALTER TABLE "api_keys" ADD COLUMN "call_limit" text;
ALTER TABLE "api_keys" ADD COLUMN "end_user_limit" text;
ALTER TABLE "runs" ADD COLUMN "key_id" text;
ALTER TABLE "runs" ADD COLUMN "task_id" text;
ALTER TABLE "runs" ADD COLUMN "metered" boolean;
ALTER TABLE "idempotency_keys" ADD CONSTRAINT "idempotency_keys_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "idempotency_keys" ADD CONSTRAINT "idempotency_keys_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "tasks" ADD CONSTRAINT "tasks_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "tasks" ADD CONSTRAINT "tasks_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "webhook_events" ADD CONSTRAINT "webhook_events_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "public"."webhooks"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "public"."webhooks"("id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_event_id_webhook_events_id_fk" FOREIGN KEY ("event_id") REFERENCES "public"."webhook_events"("id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "idempotency_keys_by_age" ON "idempotency_keys" USING btree ("created_at");
CREATE INDEX "tasks_by_turn" ON "tasks" USING btree ("user_id","status","id");
CREATE INDEX "tasks_by_time" ON "tasks" USING btree ("user_id","submitted_at");
CREATE INDEX "tasks_by_job" ON "tasks" USING btree ("job_id","user_id");
CREATE INDEX "tasks_waiting" ON "tasks" USING btree ("waiting_runs");
CREATE INDEX "tasks_by_end" ON "tasks" USING btree ("completed_at");
CREATE INDEX "webhooks_by_user" ON "webhooks" USING btree ("user_id");
CREATE INDEX "webhook_events_by_webhook" ON "webhook_events" USING btree ("webhook_id","status");
CREATE INDEX "webhook_deliveries_by_time" ON "webhook_deliveries" USING btree ("webhook_id","created_at");
CREATE INDEX "webhook_deliveries_by_event" ON "webhook_deliveries" USING btree ("event_id");
CREATE INDEX "runs_by_user" ON "runs" USING btree ("user_id","status","metered");
CREATE INDEX "runs_by_task" ON "runs" USING btree ("task_id");
