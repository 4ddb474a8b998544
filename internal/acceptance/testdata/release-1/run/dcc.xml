<?xml version="1.0" encoding="UTF-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.1.2">
 <dcc:administrativeData>
  <dcc:dccSoftware>
   <dcc:software>
    <dcc:name>
     <dcc:content>eegbench</dcc:content>
    </dcc:name>
    <dcc:release>eegbench development</dcc:release>
   </dcc:software>
  </dcc:dccSoftware>
  <dcc:coreData>
   <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
   <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
   <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
   <dcc:uniqueIdentifier>SPECIMEN 20261221-071956-abt6</dcc:uniqueIdentifier>
   <dcc:beginPerformanceDate>2026-12-21</dcc:beginPerformanceDate>
   <dcc:endPerformanceDate>2026-12-21</dcc:endPerformanceDate>
   <dcc:performanceLocation>laboratory</dcc:performanceLocation>
  </dcc:coreData>
  <dcc:items>
   <dcc:item>
    <dcc:name>
     <dcc:content>Electroencephalograph</dcc:content>
    </dcc:name>
    <dcc:manufacturer>
     <dcc:name>
      <dcc:content>eegbench simulator</dcc:content>
     </dcc:name>
     <dcc:location>
      <dcc:further>
       <dcc:content>Simulated</dcc:content>
      </dcc:further>
     </dcc:location>
    </dcc:manufacturer>
    <dcc:model>Simulated EEG-8</dcc:model>
    <dcc:identifications>
     <dcc:identification>
      <dcc:issuer>manufacturer</dcc:issuer>
      <dcc:value>SIM-000001</dcc:value>
      <dcc:name>
       <dcc:content>Serial number</dcc:content>
      </dcc:name>
     </dcc:identification>
    </dcc:identifications>
   </dcc:item>
  </dcc:items>
  <dcc:calibrationLaboratory>
   <dcc:contact>
    <dcc:name>
     <dcc:content>Simulated Laboratory</dcc:content>
    </dcc:name>
    <dcc:eMail></dcc:eMail>
    <dcc:location>
     <dcc:further>
      <dcc:content></dcc:content>
     </dcc:further>
    </dcc:location>
   </dcc:contact>
  </dcc:calibrationLaboratory>
  <dcc:respPersons>
   <dcc:respPerson>
    <dcc:person>
     <dcc:name>
      <dcc:content>simulator</dcc:content>
     </dcc:name>
    </dcc:person>
    <dcc:role>verifier</dcc:role>
   </dcc:respPerson>
  </dcc:respPersons>
  <dcc:customer>
   <dcc:name>
    <dcc:content>Simulated Hospital</dcc:content>
   </dcc:name>
   <dcc:eMail></dcc:eMail>
   <dcc:location>
    <dcc:further>
     <dcc:content></dcc:content>
    </dcc:further>
   </dcc:location>
  </dcc:customer>
  <dcc:statements>
   <dcc:statement refType="basic_conformity">
    <dcc:norm>OIML R 89:1990</dcc:norm>
    <dcc:declaration>
     <dcc:content>FAIL: the instrument does not meet the requirements</dcc:content>
     <dcc:content>Decision rule: simple acceptance (ILAC G8). A point passes if every reading lies within its limits; a mean decides nothing.</dcc:content>
    </dcc:declaration>
    <dcc:conformity>fail</dcc:conformity>
   </dcc:statement>
   <dcc:statement>
    <dcc:declaration>
     <dcc:content>The instrument and the bench were simulated. This document attests nothing.</dcc:content>
    </dcc:declaration>
   </dcc:statement>
   <dcc:statement>
    <dcc:declaration>
     <dcc:content>Only these clauses were tested: 5.1, 5.3.7, 5.3.16. This is not a complete verification.</dcc:content>
    </dcc:declaration>
   </dcc:statement>
   <dcc:statement>
    <dcc:declaration>
     <dcc:content>Each reading comes from a stretch of record of its own, of the full prescribed length.</dcc:content>
    </dcc:declaration>
   </dcc:statement>
   <dcc:statement>
    <dcc:declaration>
     <dcc:content>The test circuits are reconstructed from the prose of OIML R 89, without its figures.</dcc:content>
    </dcc:declaration>
   </dcc:statement>
   <dcc:statement>
    <dcc:declaration>
     <dcc:content>OIML R 89 sets no period of validity: national law does, and 12 months is the default.</dcc:content>
    </dcc:declaration>
   </dcc:statement>
  </dcc:statements>
 </dcc:administrativeData>
 <dcc:measurementResults>
  <dcc:measurementResult>
   <dcc:name>
    <dcc:content>Verification</dcc:content>
   </dcc:name>
   <dcc:usedMethods>
    <dcc:usedMethod>
     <dcc:name>
      <dcc:content>OIML R 89:1990</dcc:content>
     </dcc:name>
     <dcc:norm>OIML R 89:1990</dcc:norm>
    </dcc:usedMethod>
   </dcc:usedMethods>
   <dcc:measuringEquipments>
    <dcc:measuringEquipment>
     <dcc:name>
      <dcc:content>g1</dcc:content>
     </dcc:name>
     <dcc:model>Agilent Technologies 33522B</dcc:model>
     <dcc:identifications>
      <dcc:identification>
       <dcc:issuer>manufacturer</dcc:issuer>
       <dcc:value>SIMG0001</dcc:value>
       <dcc:name>
        <dcc:content>Serial number</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>SIMULATED-G1</dcc:value>
       <dcc:name>
        <dcc:content>Calibration certificate</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>2036-12-31</dcc:value>
       <dcc:name>
        <dcc:content>Calibration valid until</dcc:content>
       </dcc:name>
      </dcc:identification>
     </dcc:identifications>
    </dcc:measuringEquipment>
    <dcc:measuringEquipment>
     <dcc:name>
      <dcc:content>g2</dcc:content>
     </dcc:name>
     <dcc:model>Agilent Technologies 33522B</dcc:model>
     <dcc:identifications>
      <dcc:identification>
       <dcc:issuer>manufacturer</dcc:issuer>
       <dcc:value>SIMG0001</dcc:value>
       <dcc:name>
        <dcc:content>Serial number</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>SIMULATED-G1</dcc:value>
       <dcc:name>
        <dcc:content>Calibration certificate</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>2036-12-31</dcc:value>
       <dcc:name>
        <dcc:content>Calibration valid until</dcc:content>
       </dcc:name>
      </dcc:identification>
     </dcc:identifications>
    </dcc:measuringEquipment>
    <dcc:measuringEquipment>
     <dcc:name>
      <dcc:content>meter</dcc:content>
     </dcc:name>
     <dcc:model>HEWLETT-PACKARD 34401A</dcc:model>
     <dcc:identifications>
      <dcc:identification>
       <dcc:issuer>manufacturer</dcc:issuer>
       <dcc:value>SIMM0001</dcc:value>
       <dcc:name>
        <dcc:content>Serial number</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>SIMULATED-M1</dcc:value>
       <dcc:name>
        <dcc:content>Calibration certificate</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>2036-12-31</dcc:value>
       <dcc:name>
        <dcc:content>Calibration valid until</dcc:content>
       </dcc:name>
      </dcc:identification>
     </dcc:identifications>
    </dcc:measuringEquipment>
    <dcc:measuringEquipment>
     <dcc:name>
      <dcc:content>k1</dcc:content>
     </dcc:name>
     <dcc:model>HEWLETT-PACKARD 34970A</dcc:model>
     <dcc:identifications>
      <dcc:identification>
       <dcc:issuer>manufacturer</dcc:issuer>
       <dcc:value>SIMK0001</dcc:value>
       <dcc:name>
        <dcc:content>Serial number</dcc:content>
       </dcc:name>
      </dcc:identification>
     </dcc:identifications>
    </dcc:measuringEquipment>
    <dcc:measuringEquipment>
     <dcc:name>
      <dcc:content>divider</dcc:content>
     </dcc:name>
     <dcc:model></dcc:model>
     <dcc:identifications>
      <dcc:identification>
       <dcc:issuer>manufacturer</dcc:issuer>
       <dcc:value></dcc:value>
       <dcc:name>
        <dcc:content>Serial number</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>SIMULATED-D1</dcc:value>
       <dcc:name>
        <dcc:content>Calibration certificate</dcc:content>
       </dcc:name>
      </dcc:identification>
      <dcc:identification>
       <dcc:issuer>other</dcc:issuer>
       <dcc:value>2036-12-31</dcc:value>
       <dcc:name>
        <dcc:content>Calibration valid until</dcc:content>
       </dcc:name>
      </dcc:identification>
     </dcc:identifications>
    </dcc:measuringEquipment>
   </dcc:measuringEquipments>
   <dcc:influenceConditions>
    <dcc:influenceCondition>
     <dcc:name>
      <dcc:content>Temperature</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Minimum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>21</si:value>
        <si:unit>\degreecelsius</si:unit>
       </si:real>
      </dcc:quantity>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Maximum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>21</si:value>
        <si:unit>\degreecelsius</si:unit>
       </si:real>
      </dcc:quantity>
     </dcc:data>
    </dcc:influenceCondition>
    <dcc:influenceCondition>
     <dcc:name>
      <dcc:content>Atmospheric pressure</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Minimum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>100.5</si:value>
        <si:unit>\kilo\pascal</si:unit>
       </si:real>
      </dcc:quantity>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Maximum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>100.5</si:value>
        <si:unit>\kilo\pascal</si:unit>
       </si:real>
      </dcc:quantity>
     </dcc:data>
    </dcc:influenceCondition>
    <dcc:influenceCondition>
     <dcc:name>
      <dcc:content>Relative humidity</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Minimum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>60</si:value>
        <si:unit>\percent</si:unit>
       </si:real>
      </dcc:quantity>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Maximum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>60</si:value>
        <si:unit>\percent</si:unit>
       </si:real>
      </dcc:quantity>
     </dcc:data>
    </dcc:influenceCondition>
    <dcc:influenceCondition>
     <dcc:name>
      <dcc:content>Mains voltage</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Minimum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>220</si:value>
        <si:unit>\volt</si:unit>
       </si:real>
      </dcc:quantity>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Maximum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>220</si:value>
        <si:unit>\volt</si:unit>
       </si:real>
      </dcc:quantity>
     </dcc:data>
    </dcc:influenceCondition>
    <dcc:influenceCondition>
     <dcc:name>
      <dcc:content>Mains frequency</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Minimum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>50</si:value>
        <si:unit>\hertz</si:unit>
       </si:real>
      </dcc:quantity>
      <dcc:quantity>
       <dcc:name>
        <dcc:content>Maximum</dcc:content>
       </dcc:name>
       <si:real>
        <si:value>50</si:value>
        <si:unit>\hertz</si:unit>
       </si:real>
      </dcc:quantity>
     </dcc:data>
    </dcc:influenceCondition>
   </dcc:influenceConditions>
   <dcc:results>
    <dcc:result>
     <dcc:name>
      <dcc:content>Verdict</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:text>
       <dcc:content>FAIL: the instrument does not meet the requirements</dcc:content>
      </dcc:text>
     </dcc:data>
    </dcc:result>
   </dcc:results>
  </dcc:measurementResult>
  <dcc:measurementResult>
   <dcc:name>
    <dcc:content>5.1 External examination</dcc:content>
   </dcc:name>
   <dcc:results>
    <dcc:result>
     <dcc:name>
      <dcc:content>Verdict</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:text>
       <dcc:content>pass</dcc:content>
      </dcc:text>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>The maker&#39;s manual is at hand, with the characteristics and their tolerances, the diagrams, and the instructions for use, maintenance and special applications</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>0</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in yes/no</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>1</si:value>
             <si:unit>\one</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>There is no corrosion and no mechanical damage</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>0</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in yes/no</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>1</si:value>
             <si:unit>\one</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>The connecting cables show no wear</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>0</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in yes/no</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>1</si:value>
             <si:unit>\one</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
   </dcc:results>
   <dcc:measurementMetaData>
    <dcc:metaData refType="basic_conformity">
     <dcc:norm>OIML R 89:1990</dcc:norm>
     <dcc:reference>5.1</dcc:reference>
     <dcc:conformity>pass</dcc:conformity>
    </dcc:metaData>
   </dcc:measurementMetaData>
  </dcc:measurementResult>
  <dcc:measurementResult>
   <dcc:name>
    <dcc:content>5.3.7 Overshoot</dcc:content>
   </dcc:name>
   <dcc:description>
    <dcc:content>The least height of a cycle lies between the middles of its plateaus. A reading is the worst cycle of its stretch.</dcc:content>
   </dcc:description>
   <dcc:results>
    <dcc:result>
     <dcc:name>
      <dcc:content>Verdict</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:text>
       <dcc:content>fail</dcc:content>
      </dcc:text>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>overshoot</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1 1 1 2 2 2 3 3 3 4 4 4 5 5 5 6 6 6 7 7 7 8 8 8</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in %</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>3.69798 3.69243 3.68411 3.63781 3.55751 3.6116 4.23348 4.13684 4.16553 3.91732 3.92334 3.95261 11.9028 11.872 11.8959 5.1974 5.14486 5.23346 4.50671 4.42226 4.57824 3.9782 4.02904 4.0182</si:valueXMLList>
         <si:unitXMLList>\percent</si:unitXMLList>
         <si:expandedUncXMLList>
          <si:uncertaintyXMLList>0.437 0.437 0.437 0.46 0.46 0.46 0.45 0.45 0.45 0.443 0.443 0.443 0.437 0.437 0.437 0.438 0.438 0.438 0.438 0.438 0.438 0.449 0.449 0.449</si:uncertaintyXMLList>
          <si:coverageFactorXMLList>2</si:coverageFactorXMLList>
          <si:coverageProbabilityXMLList>0.95</si:coverageProbabilityXMLList>
         </si:expandedUncXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass pass pass pass pass pass pass pass pass pass pass pass fail fail fail pass pass pass pass pass pass pass pass pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitUpper">
            <dcc:name>
             <dcc:content>Upper limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
   </dcc:results>
   <dcc:measurementMetaData>
    <dcc:metaData refType="basic_conformity">
     <dcc:norm>OIML R 89:1990</dcc:norm>
     <dcc:reference>5.3.7</dcc:reference>
     <dcc:conformity>fail</dcc:conformity>
    </dcc:metaData>
   </dcc:measurementMetaData>
  </dcc:measurementResult>
  <dcc:measurementResult>
   <dcc:name>
    <dcc:content>5.3.16 Relative error of inter-electrode resistance measurement</dcc:content>
   </dcc:name>
   <dcc:results>
    <dcc:result>
     <dcc:name>
      <dcc:content>Verdict</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:text>
       <dcc:content>pass</dcc:content>
      </dcc:text>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>1 kΩ</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1 1 1 2 2 2 3 3 3 4 4 4 5 5 5 6 6 6 7 7 7 8 8 8</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in %</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>-1.5 -1.5 -1.6 0.3 0.2 0.2 0.4 0.4 0.3 1 0.8 1.3 -0.7 -0.6 -0.6 -0.2 -0.4 -0.5 -1.7 -1.5 -1.5 -0.2 -0.2 -0.2</si:valueXMLList>
         <si:unitXMLList>\percent</si:unitXMLList>
         <si:expandedUncXMLList>
          <si:uncertaintyXMLList>0.152 0.152 0.152 0.153 0.153 0.153 0.153 0.153 0.153 0.513 0.513 0.513 0.152 0.152 0.152 0.321 0.321 0.321 0.251 0.251 0.251 0.115 0.115 0.115</si:uncertaintyXMLList>
          <si:coverageFactorXMLList>2</si:coverageFactorXMLList>
          <si:coverageProbabilityXMLList>0.95</si:coverageProbabilityXMLList>
         </si:expandedUncXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>-10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
           <dcc:quantity refType="basic_toleranceLimitUpper">
            <dcc:name>
             <dcc:content>Upper limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>5 kΩ</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1 1 1 2 2 2 3 3 3 4 4 4 5 5 5 6 6 6 7 7 7 8 8 8</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in %</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>-1.68 -1.7 -1.82 0.4 0.48 0.3 0.4 0.3 0.52 0.9 0.9 0.86 -0.34 -0.52 -0.66 -0.36 -0.46 -0.44 -1.6 -1.54 -1.36 -0.24 -0.1 -0.3</si:valueXMLList>
         <si:unitXMLList>\percent</si:unitXMLList>
         <si:expandedUncXMLList>
          <si:uncertaintyXMLList>0.181 0.181 0.181 0.206 0.206 0.206 0.242 0.242 0.242 0.111 0.111 0.111 0.336 0.336 0.336 0.145 0.145 0.145 0.269 0.269 0.269 0.228 0.228 0.228</si:uncertaintyXMLList>
          <si:coverageFactorXMLList>2</si:coverageFactorXMLList>
          <si:coverageProbabilityXMLList>0.95</si:coverageProbabilityXMLList>
         </si:expandedUncXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>-10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
           <dcc:quantity refType="basic_toleranceLimitUpper">
            <dcc:name>
             <dcc:content>Upper limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>20 kΩ</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1 1 1 2 2 2 3 3 3 4 4 4 5 5 5 6 6 6 7 7 7 8 8 8</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in %</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>-1.79 -1.61 -1.63 0.215 0.21 0.48 0.225 0.345 0.5 0.83 0.685 0.625 -0.52 -0.48 -0.7 -0.475 -0.39 -0.495 -1.51 -1.625 -1.63 -0.33 -0.18 -0.325</si:valueXMLList>
         <si:unitXMLList>\percent</si:unitXMLList>
         <si:expandedUncXMLList>
          <si:uncertaintyXMLList>0.22 0.22 0.22 0.325 0.325 0.325 0.293 0.293 0.293 0.234 0.234 0.234 0.255 0.255 0.255 0.149 0.149 0.149 0.168 0.168 0.168 0.197 0.197 0.197</si:uncertaintyXMLList>
          <si:coverageFactorXMLList>2</si:coverageFactorXMLList>
          <si:coverageProbabilityXMLList>0.95</si:coverageProbabilityXMLList>
         </si:expandedUncXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>-10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
           <dcc:quantity refType="basic_toleranceLimitUpper">
            <dcc:name>
             <dcc:content>Upper limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
    <dcc:result>
     <dcc:name>
      <dcc:content>50 kΩ</dcc:content>
     </dcc:name>
     <dcc:data>
      <dcc:list>
       <dcc:quantity>
        <dcc:name>
         <dcc:content>Channel</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>1 1 1 2 2 2 3 3 3 4 4 4 5 5 5 6 6 6 7 7 7 8 8 8</si:valueXMLList>
         <si:unitXMLList>\one</si:unitXMLList>
        </si:realListXMLList>
       </dcc:quantity>
       <dcc:quantity refType="basic_measuredValue">
        <dcc:name>
         <dcc:content>Reading in %</dcc:content>
        </dcc:name>
        <si:realListXMLList>
         <si:valueXMLList>-1.722 -1.812 -1.908 0.114 0.136 0.12 0.234 0.21 0.2 0.762 0.69 0.732 -0.618 -0.696 -0.674 -0.464 -0.464 -0.386 -1.836 -1.478 -1.49 -0.224 -0.352 -0.362</si:valueXMLList>
         <si:unitXMLList>\percent</si:unitXMLList>
         <si:expandedUncXMLList>
          <si:uncertaintyXMLList>0.21 0.21 0.21 0.103 0.103 0.103 0.12 0.12 0.12 0.124 0.124 0.124 0.128 0.128 0.128 0.134 0.134 0.134 0.418 0.418 0.418 0.183 0.183 0.183</si:uncertaintyXMLList>
          <si:coverageFactorXMLList>2</si:coverageFactorXMLList>
          <si:coverageProbabilityXMLList>0.95</si:coverageProbabilityXMLList>
         </si:expandedUncXMLList>
        </si:realListXMLList>
        <dcc:measurementMetaData>
         <dcc:metaData refType="basic_conformity">
          <dcc:conformityXMLList>pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass pass</dcc:conformityXMLList>
          <dcc:data>
           <dcc:quantity refType="basic_toleranceLimitLower">
            <dcc:name>
             <dcc:content>Lower limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>-10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
           <dcc:quantity refType="basic_toleranceLimitUpper">
            <dcc:name>
             <dcc:content>Upper limit</dcc:content>
            </dcc:name>
            <si:real>
             <si:value>10</si:value>
             <si:unit>\percent</si:unit>
            </si:real>
           </dcc:quantity>
          </dcc:data>
         </dcc:metaData>
        </dcc:measurementMetaData>
       </dcc:quantity>
      </dcc:list>
     </dcc:data>
    </dcc:result>
   </dcc:results>
   <dcc:measurementMetaData>
    <dcc:metaData refType="basic_conformity">
     <dcc:norm>OIML R 89:1990</dcc:norm>
     <dcc:reference>5.3.16</dcc:reference>
     <dcc:conformity>pass</dcc:conformity>
    </dcc:metaData>
   </dcc:measurementMetaData>
  </dcc:measurementResult>
 </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
