import { Check, Copy } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { copyText } from "@/components/kit/browser/copy-text";
import { IconButton } from "./icon-button";

const COPIED_MS = 1500;

export function CopyButton({ text }: { text: string }): ReactNode {
  const translate = useTranslations("message");
  const [copied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    setCopied(await copyText(text));
    setTimeout(() => setCopied(false), COPIED_MS);
  }
  return <IconButton icon={copied ? Check : Copy} label={translate(copied ? "copied" : "copy")} onClick={copy} />;
}
