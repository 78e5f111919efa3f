import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { Notice } from "@/components/kit/controls/notice";
import type { Offer } from "@/components/widgets/files/attachment-tray";

function Unreachable(): ReactNode {
  const translate = useTranslations("app");
  return <Notice kind="error">{translate("unreachable")}</Notice>;
}

/** Gives up each offer, which would otherwise keep the message from being sent. */
function TrayMissing({ offer, onTaken }: { offer: Offer | undefined; onTaken(offer: Offer): void }): ReactNode {
  useEffect(() => offer && onTaken(offer), [offer, onTaken]);
  return <Unreachable />;
}

export const AttachmentTray = wordedPart(
  async () => (await import("@/components/widgets/files/attachment-tray")).default,
  TrayMissing,
);
export const PasteChips = wordedPart(async () => (await import("./pastes")).PasteChips, Unreachable);
