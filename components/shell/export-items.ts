import { FileBraces, FileText } from "lucide-react";
import { useTranslations } from "next-intl";
import type { MenuItem } from "@/components/controls/menu";

export function useExportItems(conversationId: string): MenuItem[] {
  const translate = useTranslations("sidebar");
  const href = `/api/v1/conversations/${conversationId}/export?format=`;
  return [
    { label: translate("exportMarkdown"), icon: FileText, href: `${href}md` },
    { label: translate("exportJson"), icon: FileBraces, href: `${href}json` },
  ];
}
