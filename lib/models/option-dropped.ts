import type { Warning } from "@/db/schema/reply-types";

export const optionDropped = (name: string): Warning => ({
  code: "OPTION_DROPPED",
  message: `This model does not take ${name}, so it was left out.`,
});
