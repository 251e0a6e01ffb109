// Sets one text alone, to find out whether it can go into a PDF/A.

#import "common.typ": data, fonts, typed
#set text(font: fonts)
#typed(data)
