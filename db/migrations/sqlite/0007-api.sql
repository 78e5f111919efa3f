CREATE TABLE `call_counts` (
	`subject` text PRIMARY KEY NOT NULL,
	`minute` integer NOT NULL,
	`minute_ends_at` integer NOT NULL,
	`day` integer NOT NULL,
	`day_ends_at` integer NOT NULL
);

CREATE TABLE `idempotency_keys` (
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`key_hash` text NOT NULL,
	`work_id` text NOT NULL,
	`created_at` integer NOT NULL,
	`lease_until` integer,
	`fingerprint` text,
	`answer` text,
	PRIMARY KEY(`user_id`, `workspace_id`, `key_hash`),
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `idempotency_keys_by_age` ON `idempotency_keys` (`created_at`);
CREATE TABLE `tasks` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`type` text NOT NULL,
	`status` text NOT NULL,
	`job_id` text,
	`waiting_runs` integer,
	`progress` integer NOT NULL,
	`key_id` text,
	`request_id` text NOT NULL,
	`submitted_at` integer NOT NULL,
	`started_at` integer,
	`completed_at` integer,
	`title` text NOT NULL,
	`failure` text,
	`input` text,
	`state` text,
	`result` text,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `tasks_by_turn` ON `tasks` (`user_id`,`status`,`id`);
CREATE INDEX `tasks_by_time` ON `tasks` (`user_id`,`submitted_at`);
CREATE INDEX `tasks_by_job` ON `tasks` (`job_id`,`user_id`);
CREATE INDEX `tasks_waiting` ON `tasks` (`waiting_runs`);
CREATE INDEX `tasks_by_end` ON `tasks` (`completed_at`);
CREATE TABLE `webhooks` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`url` text NOT NULL,
	`events` text NOT NULL,
	`secret` text NOT NULL,
	`old_secret` text,
	`rotated_at` integer,
	`failing` integer NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `webhooks_by_user` ON `webhooks` (`user_id`);
CREATE TABLE `webhook_events` (
	`id` text PRIMARY KEY NOT NULL,
	`webhook_id` text NOT NULL,
	`type` text NOT NULL,
	`status` text NOT NULL,
	`attempts` integer NOT NULL,
	`next_attempt_at` integer,
	`created_at` integer NOT NULL,
	`body` text NOT NULL,
	FOREIGN KEY (`webhook_id`) REFERENCES `webhooks`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `webhook_events_by_webhook` ON `webhook_events` (`webhook_id`,`status`);
CREATE TABLE `webhook_deliveries` (
	`id` text PRIMARY KEY NOT NULL,
	`webhook_id` text NOT NULL,
	`event_id` text NOT NULL,
	`attempt` integer NOT NULL,
	`status_code` integer,
	`duration_ms` integer NOT NULL,
	`created_at` integer NOT NULL,
	`error` text,
	FOREIGN KEY (`webhook_id`) REFERENCES `webhooks`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`event_id`) REFERENCES `webhook_events`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `webhook_deliveries_by_time` ON `webhook_deliveries` (`webhook_id`,`created_at`);
CREATE INDEX `webhook_deliveries_by_event` ON `webhook_deliveries` (`event_id`);
ALTER TABLE `api_keys` ADD `scopes` text;
ALTER TABLE `api_keys` ADD `call_limit` text;
ALTER TABLE `api_keys` ADD `end_user_limit` text;
ALTER TABLE `runs` ADD `key_id` text;
ALTER TABLE `runs` ADD `task_id` text;
ALTER TABLE `runs` ADD `metered` integer;
CREATE INDEX `runs_by_user` ON `runs` (`user_id`,`status`,`metered`);
CREATE INDEX `runs_by_task` ON `runs` (`task_id`);
