demo
run
head --bytes 4 sheet.png | grep PNG
