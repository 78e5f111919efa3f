CREATE TABLE `schedules` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`cron` text NOT NULL,
	`time_zone` text NOT NULL,
	`next_run_at` integer,
	`task_id` text,
	`failures` integer NOT NULL,
	`created_at` integer NOT NULL,
	`name` text NOT NULL,
	`task` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`workspace_id`) REFERENCES `workspaces`(`id`) ON UPDATE no action ON DELETE cascade
);

CREATE INDEX `schedules_by_turn` ON `schedules` (`next_run_at`);
CREATE INDEX `schedules_by_user` ON `schedules` (`user_id`);
ALTER TABLE `conversations` ADD `unread` integer DEFAULT false NOT NULL;
ALTER TABLE `runs` ADD `step` text;
ALTER TABLE `documents` ADD `tool_name` text;
CREATE INDEX `documents_by_tool` ON `documents` (`user_id`,`workspace_id`,`tool_name`);
ALTER TABLE `tasks` ADD `plan_id` text;
ALTER TABLE `tasks` ADD `schedule_id` text;
ALTER TABLE `tasks` ADD `parent_id` text;
ALTER TABLE `tasks` ADD `root_id` text;
ALTER TABLE `tasks` ADD `call_run_id` text;
ALTER TABLE `tasks` ADD `call_step` text;
ALTER TABLE `tasks` ADD `call_id` text;
CREATE INDEX `tasks_called` ON `tasks` (`completed_at`,`call_run_id`);
CREATE INDEX `tasks_by_root` ON `tasks` (`root_id`);
CREATE INDEX `tasks_by_call` ON `tasks` (`call_run_id`);
CREATE INDEX `tasks_by_schedule` ON `tasks` (`schedule_id`,`submitted_at`);
