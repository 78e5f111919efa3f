"use server";

import { z } from "zod";
import { titleInput, updateConversation } from "@/lib/conversations/conversations";
import * as organizing from "@/lib/conversations/organize";
import { action } from "./action";

export const renameConversation = action(
  z.object({ id: z.string().max(100), title: titleInput }),
  (actor, { id, title }) => updateConversation(actor, id, { title }),
);

export const organize = action(organizing.bulkInput, organizing.organize);
