import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { useCallback } from "react";
import { wouldDropInput } from "./unsaved";

/** Returns a function that goes to an address, and asks first if that would drop a form's input. */
export function useLeave(): (href: string) => void {
  const translate = useTranslations("app");
  const router = useRouter();
  return useCallback(
    (href) => {
      if (!wouldDropInput(href) || confirm(translate("leave"))) router.push(href);
    },
    [router, translate],
  );
}
