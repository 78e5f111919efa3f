import type { Warning } from "@/lib/base/message/outcome";

export const optionDropped = (name: string): Warning => ({
  code: "OPTION_DROPPED",
  message: `This model does not take ${name}, so it was left out.`,
});
