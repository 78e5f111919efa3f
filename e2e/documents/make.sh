#!/bin/sh
# Writes the test documents from the sources beside it. It needs LibreOffice 7.4 or later, ImageMagick and a Chinese font.
set -e
cd "$(dirname "$0")"
write() { soffice --headless --infilter='HTML (StarWriter)' --convert-to "$1" --outdir "$2" handbook.html; }
scratch=$(mktemp -d)
write 'pdf:writer_pdf_Export' .
write 'docx:MS Word 2007 XML' .
write 'pdf:writer_pdf_Export:{"EncryptFile":{"type":"boolean","value":"true"},"DocumentOpenPassword":{"type":"string","value":"secret"}}' "$scratch"
mv "$scratch/handbook.pdf" locked.pdf
convert -size 600x200 -font DejaVu-Sans caption:'A page that is only a picture' "$scratch/handbook.png"
printf '<img src="data:image/png;base64,%s" width="500">' "$(base64 -w0 "$scratch/handbook.png")" >"$scratch/scanned.html"
soffice --headless --infilter='HTML (StarWriter)' --convert-to pdf:writer_pdf_Export "$scratch/scanned.html"
write 'doc:MS Word 97' "$scratch"
mv "$scratch/handbook.doc" old.doc
soffice --headless --convert-to xlsx stock.fods
