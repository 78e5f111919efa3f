import { z } from "zod";
import { generateInput } from "@/lib/chat/generate-input";

export const wholeWords = z.boolean().optional().describe("No chunk ends inside a word.");

export const streamInput = generateInput.extend({ wholeWords }).meta({ id: "StreamRequest" });
