import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { NumberField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Rows } from "@/components/kit/controls/rows";
import type { Price } from "@/lib/models/providers/prices";

export function PricesDialog({ onClose }: { onClose(): void }): ReactNode {
  const translate = useTranslations("usage");
  const prices = useApi("GET /v1/prices");
  const [edited, setEdited] = useState<Partial<Price>[]>();
  const shown = (all: Price[]): Partial<Price>[] => edited ?? all.filter(({ shipped }) => !shipped);
  return (
    <Dialog title={translate("prices")} wide unsaved={edited !== undefined} onClose={onClose}>
      <p className="hint">{translate("pricesHint")}</p>
      <Loaded resource={prices}>
        {({ items }) => (
          <Form
            onSubmit={() =>
              callApi("PUT /v1/prices", { body: { items: shown(items) as Price[] } }).finally(() =>
                refresh("/v1/models"),
              )
            }
            onDone={onClose}
          >
            <Rows<Partial<Price>> items={shown(items)} blank={{}} addLabel={translate("addPrice")} onChange={setEdited}>
              {(price, set) => (
                <div className="price">
                  <TextField
                    label={translate("groups.model")}
                    hint={price.asOf && translate("asOf", { day: price.asOf })}
                    placeholder="ollama/*"
                    required
                    value={price.model}
                    onChange={(model) => set({ model })}
                  />
                  {(["input", "output"] as const).map((side) => (
                    <NumberField
                      key={side}
                      label={translate(side)}
                      required
                      min={0}
                      step="any"
                      value={price[side]}
                      onChange={(value) => set({ [side]: value })}
                    />
                  ))}
                </div>
              )}
            </Rows>
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
