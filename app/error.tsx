"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Card } from "@/components/screens/sign-in/card";

export default function Failed(): ReactNode {
  const translate = useTranslations("app");
  return (
    <Card title={translate("failedTitle")}>
      <p>{translate("failed")}</p>
      <button className="button primary" onClick={() => location.reload()}>
        {translate("tryAgain")}
      </button>
    </Card>
  );
}
