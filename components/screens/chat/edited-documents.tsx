import type { ReactNode } from "react";
import { wordedPart } from "@/components/kit/browser/worded-part";
import type { Part } from "@/lib/base/message/part";
import { isHandEdit } from "@/lib/base/message/parts";

const HandEdits = wordedPart(async () => (await import("@/components/widgets/documents/document-link")).HandEdits);

export const EditedDocuments = ({ parts }: { parts: Part[] }): ReactNode =>
  parts.some(isHandEdit) && <HandEdits parts={parts} />;
