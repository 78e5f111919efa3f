literal_enums: true
content_type_overrides:
  "*/*": application/octet-stream
# Removes the imports that a module does not use.
post_hooks:
  - ruff check . --isolated --no-respect-gitignore --no-cache --select F401,F811,I --fix-only
  - ruff format . --isolated --no-respect-gitignore --no-cache --line-length 120
