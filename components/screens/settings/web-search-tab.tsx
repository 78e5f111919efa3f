import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { SearchServiceForm } from "@/components/widgets/web/search-service-form";

export function WebSearchTab(): ReactNode {
  const translate = useTranslations("web");
  const succeeds = useToastOnFailure();
  const setting = useApi("GET /v1/web-search");
  const remove = (
    <button
      type="button"
      className="button danger start"
      onClick={() => confirm(translate("confirmRemove")) && succeeds(callApi("DELETE /v1/web-search"))}
    >
      {translate("remove")}
    </button>
  );
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <Loaded resource={setting}>
        {(saved) => <SearchServiceForm saved={saved} buttons={saved.service && remove} />}
      </Loaded>
    </Section>
  );
}
