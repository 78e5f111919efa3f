ALTER TABLE `extractions` ADD `doubtful` integer DEFAULT 0 NOT NULL;
ALTER TABLE `extraction_rows` ADD `doubtful` integer DEFAULT false NOT NULL;
