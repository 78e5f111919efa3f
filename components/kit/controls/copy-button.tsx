import { Check, Copy } from "lucide-react";
import { useTranslations } from "next-intl";
import { type MouseEvent, type ReactNode, useState } from "react";
import { copyText } from "@/components/kit/browser/copy-text";
import { IconButton } from "./icon-button";

const COPIED_MS = 1500;

interface Props {
  text: string;
  /** Gives the same content as rich text. */
  htmlOf?(button: HTMLElement): string;
}

export function CopyButton({ text, htmlOf }: Props): ReactNode {
  const translate = useTranslations("message");
  const [copied, setCopied] = useState(false);
  async function copy({ currentTarget }: MouseEvent<HTMLElement>): Promise<void> {
    setCopied(await copyText(text, htmlOf?.(currentTarget)));
    setTimeout(() => setCopied(false), COPIED_MS);
  }
  return <IconButton icon={copied ? Check : Copy} label={translate(copied ? "copied" : "copy")} onClick={copy} />;
}
