import { FileBraces, FileCode, FileText, FileType } from "lucide-react";
import { useTranslations } from "next-intl";
import type { MenuItem } from "@/components/controls/menu";

const formats = [
  ["md", FileType],
  ["txt", FileText],
  ["html", FileCode],
  ["json", FileBraces],
] as const;

export function useExportItems(conversationId: string): MenuItem[] {
  const translate = useTranslations("export");
  return formats.map(([format, icon]) => ({
    label: translate(format),
    icon,
    href: `/api/v1/conversations/${conversationId}/export?format=${format}`,
  }));
}
