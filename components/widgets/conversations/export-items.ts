import { FileArchive, FileBraces, FileCode, FileText, FileType, ScanText } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { MenuItem } from "@/components/kit/controls/menu-popup";

const formats = [
  ["md", FileType],
  ["txt", FileText],
  ["html", FileCode],
  ["json", FileBraces],
  ["zip", FileArchive],
] as const;

export function useExportItems(conversationId: string): MenuItem[] {
  const translate = useTranslations("export");
  const router = useRouter();
  const files = formats.map(([format, icon]) => ({
    label: translate(format),
    icon,
    href: `/api/v1/conversations/${conversationId}/export?format=${format}`,
  }));
  const extract = (): void => router.push(`/extract?conversation=${conversationId}`);
  return [...files, { label: translate("extract"), icon: ScanText, onSelect: extract }];
}
