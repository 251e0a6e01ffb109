// Whether a text can go into a PDF/A.

#import "common.typ": data, fonts, typed
#set text(font: fonts)
#typed(data)
