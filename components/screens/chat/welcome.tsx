import { useTranslations } from "next-intl";
import { lazy, type ReactNode, Suspense } from "react";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { useCatalog } from "@/components/kit/state/shell-data";

const FirstRun = lazy(() => import("./first-run/first-run"));

export function Welcome({ model }: { model: string | undefined }): ReactNode {
  const translate = useTranslations("chat");
  const { models } = useCatalog();
  const isHydrated = useHydrated();
  if (isHydrated && models && !model)
    return (
      <Suspense fallback={<div className="welcome" />}>
        <FirstRun />
      </Suspense>
    );
  return (
    <div className="welcome" data-unsure={!model}>
      <h1>{translate("greeting")}</h1>
    </div>
  );
}
