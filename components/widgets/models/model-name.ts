import { useTranslations } from "next-intl";
import { useCatalog } from "@/components/kit/state/shell-data";
import { DEMO_MODEL, splitModelId } from "@/lib/models/providers/model-id";

/** Names a model from its id alone, as a page without a sign-in must. */
export function usePlainModelName(): (id: string) => string {
  const translate = useTranslations("models");
  return (id) => (id === DEMO_MODEL ? translate("demo") : splitModelId(id).name);
}

export function useModelName(): (id: string) => string {
  const plainName = usePlainModelName();
  const { models } = useCatalog();
  return (id) => (id !== DEMO_MODEL && models?.find((model) => model.id === id)?.title) || plainName(id);
}
