package market

import (
	"regexp"
	"strings"
)

// A quantity is what a field of an asset measures.
type quantity uint8

// Those from adjustedClose to crspPrice make a history, and the earlier is the better.
const (
	unknownQuantity quantity = iota
	adjustedClose
	totalReturn // holds splits and dividends by its vendor's definition
	closingPrice
	unadjustedClose // says so, which means that a plain close beside it is adjusted
	plainReturn
	crspPrice // as traded; negative for the middle of bid and ask, and 0 for none
	openingQuote
	tradedVolume
	splitFactor    // cumulative; a price is divided by it
	dividendFactor // cumulative; a price is multiplied by it
	otherQuantity
)

func (q quantity) makesHistory() bool { return q >= adjustedClose && q <= crspPrice }
func (q quantity) isReturn() bool     { return q == totalReturn || q == plainReturn }
func (q quantity) isPrice() bool      { return q.makesHistory() && !q.isReturn() }

// A field is one of an asset's columns.
type field struct {
	text string // as the file spells it
	quantity
	rank int // among the spellings of its quantity; the lower is preferred
}

// The commonest spellings. Unlike the others, they are never taken for an asset's name, even over a file's only column.
const (
	commonAdjusted = "adjclose adjustedclose adjusted closeadj adjprice adjustedprice priceadjusted adjclosingprice "
	commonCloses   = "close closelast closeprice closingprice priceclose pxlast last lastprice price nav " +
		"schluss schlusskurs zuletzt dernier clôture último cierre fechamento "
	commonReturns = "return returns ret "
	commonCRSP    = "prc "
)

// looseWords are fields in some exports, but are also tickers or everyday words.
const looseWords = "amount net max min var bas offer "

var (
	commonFields = words(commonAdjusted + commonCloses + commonReturns + commonCRSP)
	looseFields  = words(looseWords)
)

// spellings lists each quantity's headers, the preferred first.
var spellings = map[quantity]string{
	adjustedClose: commonAdjusted +
		"totreturnindexgrossdvds totreturnindexnetdvds totalreturnindex totreturnind returnindex",
	totalReturn: "dlyret mthret trt1m daytodaytotreturngrossdvds dretwd mretwd",
	closingPrice: commonCloses +
		"closing closingvalue pxclose officialclose trdprc1 prccd prccm prccq dlyclose clsprc netassetvalue navpershare settle settlement pxsettle " +
		"letzter letzterkurs rücknahmepreis coursdeclôture fermeture derniercours valeurliquidative preciodecierre preciocierre valorliquidativo " +
		"preçodefechamento fecho chiusura prezzodichiusura ultimoprezzo slot slotkoers laatste " +
		"stängning stängningskurs slutkurs senaste sist lukkekurs sidste seneste sluttkurs siste päätöskurssi päätös viimeisin zamknięcie ostatnio " +
		"收盘 收盘价 收盤 收盤價 收市 收市价 单位净值 終値 基準価額 종가 kurs cours precio preço cotação prezzo koers " +
		"закрытие ценазакрытия цена kapanış şimdi fiyat",
	plainReturn: commonReturns + "totalreturn dailyreturn dailyreturns monthlyreturn monthlyreturns retx dlyretx mthretx rendite rendement rendimento retorno 收益率",
	crspPrice:   commonCRSP + "dlyprc mthprc altprc",
	openingQuote: "open openprice priceopen pxopen openprc opening openingprice prcod dlyopen bid bidprice pxbid eröffnung eröffnungskurs erster ouverture ouv apertura abertura öppning öppen åbning åpning avaus otwarcie 开盘 开盘价 開盤 開盤價 始値 시가 " +
		"открытие откр açılış",
	tradedVolume: "volume volumen volumi wolumen volym volum totalvolume totalvolumes pxvolume volumetraded tradedvolume acvoluns cshtrd cshtrm dlyvol mthvol " +
		"marketcap marketcaps curmktcap umsatz stücke omsättning omsætning omsetning 成交量 成交额 成交金额 成交股數 出来高 売買高 売買代金 거래량 " +
		"объём hacim sharesoutstanding totalnetassets netassets",
	splitFactor:    "cfacpr dlycumfacpr mthcumfacpr ajexdi ajexm ajexq",
	dividendFactor: "trfd trfm",
	otherQuantity: looseWords + "high low vol change dividends dividend stocksplits capitalgains openint openinterest vwap turnover trades currency divcash " +
		"splitfactor dividendamount splitcoefficient adjfactor adjustmentfactor highprice lowprice pricehigh pricelow pxhigh pxlow pxask pxmid ask askprice " +
		"averageprice prevclose previousclose preclose pctchg pctchange changepercent chg bidlo askhi shrout cfacshr prchd prcld " +
		"hoch tief tageshoch tagestief höchst tiefst haut plushaut plusbas variation máximo mínimo máxima mínima variación variação massimo minimo " +
		"hoog laag hoogste laagste högst lägst högsta lägsta høj lav høy højeste laveste høyeste ylin alin najwyższy najniższy " +
		"最高 最低 最高价 最低价 最高價 最低價 高 低 涨跌幅 涨跌额 振幅 换手率 前收盘 交易量 高値 安値 前日比 変化率 고가 저가 " +
		"offerprice максимум минимум макс мин изм yüksek düşük fark",
}

var knownFields = func() map[string]field {
	known := map[string]field{}
	for q, list := range spellings {
		for rank, key := range words(list) {
			known[key] = field{quantity: q, rank: rank}
		}
	}
	return known
}()

// Words that qualify a field wherever they stand in it. Each comes before those that it contains.
var (
	unadjustedWords = words("unadjusted nonadjusted notadjusted unadj noadj raw unbereinigter unbereinigt nonajusté 不复权 未复权 調整前")
	adjustedWords   = words("splitanddividendadjusted splitadjusted dividendadjusted divadjusted splitadj divadj adjusted adjustment adj " +
		"bereinigter bereinigt angepasster angepasst ajustée ajusté ajustado ajustada aggiustato aggiustata rettificato rettificata " +
		"aangepaste aangepast gecorrigeerde justerad justeret justert oikaistu 前复权 后复权 复权 调整后 調整後 調整済み 調整済 수정 qfq hfq")
)

// decoration is what vendors put around a field: "4. close", "TR.PriceClose", "Close (USD)", "price_usd".
var decoration = regexp.MustCompile(`^\d[ab]?\. |^(TR|CF)[._]|\s*[(\[（][^()]*[)\]）]$|(?i:[ _](in )?(usd|eur|gbp|chf|jpy|cny|sek|nok|dkk|brl))$`)

// fieldOf tells what a header measures.
func fieldOf(header string) field {
	f := lookUpField(fold(header))
	if f.quantity == unknownQuantity && strings.ContainsAny(header, " ._([（") {
		f = lookUpField(fold(decoration.ReplaceAllString(header, "")))
	}
	f.text = header
	return f
}

func lookUpField(key string) field {
	if f, ok := knownFields[key]; ok {
		return f
	}
	if len(key) < len("adjnav") && key != "adj" { // most tickers end here
		return field{}
	}
	qualified := func(qualifiers []string, q quantity) field {
		for _, word := range qualifiers {
			before, after, ok := strings.Cut(key, word)
			if !ok {
				continue
			}
			switch f, known := knownFields[before+after]; {
			case f.isPrice(), key == word && q == adjustedClose:
				return field{quantity: q, rank: len(knownFields)}
			case f.isReturn() && q == adjustedClose:
				return field{quantity: totalReturn, rank: len(knownFields)}
			case known:
				return field{quantity: otherQuantity}
			}
		}
		return field{}
	}
	if f := qualified(unadjustedWords, unadjustedClose); f.quantity != unknownQuantity {
		return f
	}
	return qualified(adjustedWords, adjustedClose)
}

// isNoTicker reports whether f is an open or an adjusted close in small letters. LOW and OPEN are tickers.
func (f field) isNoTicker() bool {
	return (f.quantity == openingQuote || f.quantity == adjustedClose) && len(f.text) > 1 && f.text != strings.ToUpper(f.text)
}

// barLetters are the fields as web services abbreviate them. They count only together.
var barLetters = map[string]quantity{"o": openingQuote, "h": otherQuantity, "l": otherQuantity, "c": closingPrice, "v": tradedVolume, "vw": otherQuantity}

// isLettered reports whether the header has o and c, with h and l or with v.
func (s dataFile) isLettered() bool {
	if s.Width(0) > mostFields {
		return false
	}
	has := func(letter string) bool { return s.Column(letter) >= 0 }
	return has("o") && has("c") && (has("v") || has("h") && has("l"))
}

// known reports whether f has a meaning, or is the one that the user asked for.
func (s dataFile) known(f field) bool { return f.quantity != unknownQuantity || s.asked(f) }

func (s dataFile) asked(f field) bool { return s.field != "" && fold(f.text) == fold(s.field) }
