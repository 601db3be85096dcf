package sidetrip.kernel;

import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.SAXException;
import org.xml.sax.SAXNotRecognizedException;
import org.xml.sax.SAXNotSupportedException;

/** The JVM's SAX parser, set up as Android's native one: it gives local names unless told not to, and fetches no DTD. */
public final class SaxParsers extends SAXParserFactory {
    private final SAXParserFactory jvm = SAXParserFactory.newDefaultNSInstance();

    @Override
    public SAXParser newSAXParser() throws ParserConfigurationException, SAXException {
        jvm.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        return jvm.newSAXParser();
    }

    @Override
    public void setNamespaceAware(boolean isAware) {
        jvm.setNamespaceAware(isAware);
    }

    @Override
    public void setFeature(String name, boolean value)
            throws ParserConfigurationException, SAXNotRecognizedException, SAXNotSupportedException {
        jvm.setFeature(name, value);
    }

    @Override
    public boolean getFeature(String name)
            throws ParserConfigurationException, SAXNotRecognizedException, SAXNotSupportedException {
        return jvm.getFeature(name);
    }
}
