import { useTranslations } from "next-intl";
import { type ClipboardEvent, useState } from "react";
import { useDropClaim } from "@/components/kit/browser/use-file-drop";
import type { Offer } from "@/components/widgets/files/attachment-tray";
import type { Draft } from "./use-draft";

/** What the user has picked, pasted or dropped for the message. */
interface Offered {
  /** The oldest offer that the tray has yet to take. Several may come while the tray is loading. */
  offer: Offer | undefined;
  /** How many offers there have been. */
  offerCount: number;
  addOffer(offer: Offer): void;
  removeOffer(offer: Offer): void;
  /** An address that was pasted by itself, and could be attached as a page. */
  address: string | undefined;
  forgetAddress(): void;
  onPaste(event: ClipboardEvent): void;
}

const LONG_LENGTH = 4000;
const LONG_LINES = 60;

const isLongPaste = (text: string): boolean =>
  text.length > LONG_LENGTH || text.split("\n", LONG_LINES + 1).length > LONG_LINES;

const isAddress = (text: string): boolean => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);

export function useOffer(draft: Draft, takesFiles: boolean): Offered {
  const translate = useTranslations("composer");
  const [offers, setOffers] = useState<Offer[]>([]);
  const [offerCount, setOfferCount] = useState(0);
  const [address, setAddress] = useState<string>();

  function addOffer(offer: Offer): void {
    setOffers((waiting) => [...waiting, offer]);
    setOfferCount((count) => count + 1);
  }

  useDropClaim(takesFiles ? translate("drop") : undefined, (files) => addOffer({ files, dropped: true }));

  function onPaste(event: ClipboardEvent): void {
    const text = event.clipboardData.getData("text/plain");
    const files = [...event.clipboardData.files];
    // The clipboard may hold both text and files. From a spreadsheet (cells and a picture of them), paste the text.
    // From a file manager (a file and its name), attach the file.
    const prefersFiles = files.length > 0 && (!text.trim() || files.some(({ name }) => text.includes(name)));
    if (takesFiles && prefersFiles) {
      event.preventDefault();
      addOffer({ files });
    } else if (isLongPaste(text)) {
      event.preventDefault();
      draft.addPaste(text.replace(/\r\n?/g, "\n"));
    } else if (takesFiles && isAddress(text.trim())) setAddress(text.trim());
  }

  return {
    offer: offers[0],
    offerCount,
    addOffer,
    removeOffer: (offer) => setOffers((waiting) => waiting.filter((other) => other !== offer)),
    address,
    forgetAddress: () => setAddress(undefined),
    onPaste,
  };
}
