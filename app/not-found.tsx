import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Card } from "@/components/screens/sign-in/card";

export default function NotFound(): ReactNode {
  const translate = useTranslations();
  return (
    <Card title={translate("app.notFoundTitle")}>
      <p>{translate("app.notFound")}</p>
      <Link className="button primary" href="/">
        {translate("sidebar.newChat")}
      </Link>
    </Card>
  );
}
